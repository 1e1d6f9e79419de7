"""All compiled code. Kernels take arrays and records, and write their results into them.

Some hot loops add or multiply flags where plain code would branch, because the processor cannot
predict such a branch. Each is marked "branch-free".

In a helper, only a constant index may be negative: see lowering.py.
"""
