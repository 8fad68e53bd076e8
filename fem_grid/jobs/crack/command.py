from fem_grid.jobs.options import case_command

command = case_command("crack", "Find how long a crack has left, and when to inspect it again.")
