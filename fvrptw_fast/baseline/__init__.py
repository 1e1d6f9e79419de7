"""The paper's GRASP in plain Python: the yardstick for speed, and the kernels' test oracle."""
