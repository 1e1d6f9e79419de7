"""A sweep over alpha and RCL size. Edit to taste; run it again and it does only what is new.

Usage: python alpha_by_rcl.py [FOLDER]
"""

import sys

import fvrptw_fast as fv

folder = sys.argv[1] if len(sys.argv) > 1 else "alpha-by-rcl"
table = fv.sweep(
    [fv.example("zheng-liu-18-tight")],
    method="paper",
    alpha=[0.5, 0.6, 0.7, 0.8, 0.9, 1.0],
    rcl_size=[2, 3, 5, 8, "auto"],
    restarts=5_000,
    out=folder,
    progress=True,
)
for row in table:
    print(
        f"alpha {row['alpha']}  RCL {row['rcl_size']:>4}  cost {row['cost']:.1f}  feasible "
        f"{row['feasible']}"
    )
print(f"The table is {folder}/results.csv, with the pictures beside it.")
