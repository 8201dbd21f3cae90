"""The text of an open file, and a lint that follows its edits."""
