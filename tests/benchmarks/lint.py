"""Times `cdbls check` as a whole process, on generated files of growing size.

Usage: python tests/benchmarks/lint.py [PATH_TO_CDBLS]
"""

from __future__ import annotations

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DECLARATIONS = r"""{a, b, c, d, e, f, g, h, u#}::Indices(position=independent).
\partial{#}::PartialDerivative.
\nabla{#}::Derivative.
g_{a b}::Metric.
g^{a b}::InverseMetric.
"""

# Twenty lines, about as dense in maths as a published script. NN makes each copy's names its own.
BLOCK = r"""# Step NN: the connection, and a curvature built from it.
TNN_{a b}::Symmetric.
connectionNN := \Gamma^{a}_{b c} -> 1/2 g^{a d} (\partial_{b}{g_{d c}} + \partial_{c}{g_{b d}}
                                                 - \partial_{d}{g_{b c}}).
curvatureNN := \partial_{c}{\Gamma^{a}_{b d}} - \partial_{d}{\Gamma^{a}_{b c}}
             + \Gamma^{e}_{b d} \Gamma^{a}_{c e} - \Gamma^{e}_{b c} \Gamma^{a}_{d e}.

def tidyNN(ex):
    distribute(ex)
    product_rule(ex)
    sort_product(ex)
    return canonicalise(ex)

substitute(curvatureNN, connectionNN)
totalNN := @(curvatureNN) v^{b} + TNN_{c d} v^{a}.
for order in range(3):
    substitute(totalNN, $\nabla_{a}{v^{b}} -> \partial_{a}{v^{b}} + \Gamma^{b}_{c a} v^{c}$)
    print(order, len(tidyNN(totalNN)))
rename_dummies(totalNN);

"""

TERM = r"3/4 R_{a c b d} \nabla_{e}{v^{c}} x^{d} x^{e} + "


def script(lines: int) -> str:
    copies = lines // BLOCK.count("\n")
    return DECLARATIONS + "".join(BLOCK.replace("NN", str(number)) for number in range(copies))


def one_line(megabytes: int) -> str:
    return f"{DECLARATIONS}ex := {TERM * (megabytes * 10**6 // len(TERM))}g_{{a b}};\n"


def median_seconds(command: list[str], runs: int) -> float:
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def main() -> None:
    cdbls = (
        sys.argv[1]
        if len(sys.argv) > 1
        else str(Path(__file__).parents[2] / "target/release/cdbls")
    )
    cases = [(f"{lines:,} lines", script(lines)) for lines in (500, 5_000, 50_000)]
    cases += [(f"one line of {size} MB", one_line(size)) for size in (1, 4)]
    print("| File | Time | Per kB |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "script.cdb")
        for name, text in cases:
            path.write_text(text, encoding="utf-8")
            seconds = median_seconds(
                [cdbls, "check", "--strict", str(path)], 41 if len(text) < 10**5 else 5
            )
            print(
                f"| {name} | {seconds * 1e3:.1f} ms | {seconds * 1e9 / len(text):.0f} µs |",
                flush=True,
            )


if __name__ == "__main__":
    main()
