"""`fem-grid show`: a case as it is read, drawn before anything is solved."""
