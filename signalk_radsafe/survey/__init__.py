"""The installation on paper: what each radar reaches, before anyone is aboard."""
