"""The filters that turn a tag's noisy fixes into where its wearer is, and say whether it still works."""
