from fem_grid.jobs.options import case_command

command = case_command(
    "sequence", "Follow the cracks through a deck under traffic, one after another, and give their years."
)
