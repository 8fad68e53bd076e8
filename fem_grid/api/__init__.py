"""One call per job: read what it needs, run the study, write its files."""
