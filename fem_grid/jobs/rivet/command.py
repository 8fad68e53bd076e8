from fem_grid.jobs.options import case_command

command = case_command("rivet", "Cool a hot-driven rivet, for its clamping and the stresses round its hole.")
