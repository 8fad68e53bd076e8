from fem_grid.jobs.options import case_command

command = case_command(
    "export",
    "Write the model as an Abaqus or CalculiX input deck, with deflections to compare.",
    without_out="Nothing was written. Add --out DIR to get model.inp.",
)
