"""What a rule is given: a submission, its header, its forecast, a metadata file, or a change in git."""
