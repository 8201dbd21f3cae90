"""What lies around the open files: the disk, git and other buffers, and noticing when they change."""
