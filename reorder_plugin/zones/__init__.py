"""What stays together in a line: its sentences, brackets, quotes and tags."""
