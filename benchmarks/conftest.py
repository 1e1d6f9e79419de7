def pytest_terminal_summary(terminalreporter, config):
    """For each group, the second benchmark's best time over the first's."""
    groups = {}
    for benchmark in config._benchmarksession.benchmarks:
        groups.setdefault(benchmark.group, []).append(benchmark.stats.min)
    terminalreporter.section("speed-ups")
    for group, times in sorted(groups.items()):
        if len(times) == 2:
            terminalreporter.line(
                f"{group:24} {times[1] / times[0]:6.2f} times ({times[0]:.4f} s against "
                f"{times[1]:.4f} s)"
            )
