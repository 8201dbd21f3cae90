"""One read-only view of files: the disk, git's index, a commit, or one laid over another."""
