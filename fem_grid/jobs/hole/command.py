from fem_grid.jobs.options import case_command

command = case_command("hole", "Find the stress at a hole, slot or punch-out in a bar.")
