from fem_grid.jobs.options import case_command

command = case_command("stiffness", "Find a deck's stiffnesses from its bars, or from laboratory readings.")
