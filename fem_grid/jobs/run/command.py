from fem_grid.jobs.options import case_command

command = case_command("run", "Roll tires and trucks over a deck and find what governs.")
