"""Prints a Markdown table. Arguments pick groups, such as `window`; `rivals` gives the published counts."""

import os
import sys

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["PYQTGRAPH_QT_LIB"], os.environ["QT_API"] = "PySide6", "pyside6"


def main(chosen):
    from tests.benchmarks import drawing, rivals, solving

    if chosen == ["rivals"]:
        rivals.report()
        return
    groups = {
        "iteration": solving.iteration_rows,
        "rosen-suzuki": solving.rosen_suzuki_rows,
        "window": drawing.window_rows,
        "launch": drawing.launch_rows,
        "length": solving.length_rows,
        "dimension": solving.dimension_rows,
    }
    if set(chosen) - groups.keys():
        sys.exit(f"The groups are: {', '.join(groups)}; or rivals alone.")
    print("| What | Measured | Baseline | Ratio | Target | |\n|---|---|---|---|---|---|")
    for row in (row for name in chosen or groups for row in groups[name]()):
        ours, baseline, ratio = (
            f"{float(f'{value:.3g}'):g}" for value in (row.ours, row.baseline, row.ratio)
        )
        ratios = (
            f"{ratio}× faster | {row.target}× faster" if row.faster else f"{ratio}× | at most {row.target}×"
        )
        verdict = "met" if row.met else "**missed**"
        print(
            f"| {row.what} | {ours} {row.unit} | {baseline} {row.unit} | {ratios} | {verdict} |", flush=True
        )


main(sys.argv[1:])
