from fem_grid.jobs.options import case_command

command = case_command(
    "show",
    "Draw a case before it is solved: its section, plan, supports and trucks.",
    without_out="Add --out DIR to get the drawings.",
)
