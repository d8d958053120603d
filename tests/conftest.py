"""Adds the counts of a test run to the file that TALLY names, for .ci/run."""

import os


def pytest_terminal_summary(terminalreporter):
    def count(*outcomes):
        return sum(len(terminalreporter.stats.get(outcome, [])) for outcome in outcomes)

    if os.environ.get("TALLY") and "PYTEST_XDIST_WORKER" not in os.environ:
        with open(os.environ["TALLY"], "a") as tally:
            print(count("passed"), count("failed", "error"), count("skipped"), file=tally)
