"""Whether each named zone is occupied."""
