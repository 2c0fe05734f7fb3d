"""Time and peak memory of the main algorithms, from ten thousand to a million terms of six factors.

usage: python tests/benchmarks/scaling.py [BINARY]
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

STEPS = {
    "distribute": "distribute(ex)",
    "substitute": "substitute(ex, $v_{a} -> 2 w_{a}$)",
    "sort_product": "sort_product(ex)",
    "canonicalise": "canonicalise(ex)",
    "collect_terms": "collect_terms(ex)",
}
# Five sums of tensors, with every index contracted, and one vector for the rule to replace.
FACTORS = [("T", "b a"), ("S", "c b"), ("F", "d c"), ("B", "e d"), ("A", "e")]
SIZES = {
    10_000: [10, 10, 10, 10, 1],
    100_000: [10, 10, 10, 10, 10],
    1_000_000: [20, 20, 25, 10, 10],
}


def script(lengths: list[int]) -> str:
    sums = [
        "(" + " + ".join(f"{name}{number}_{{{indices}}}" for number in range(length)) + ")"
        for (name, indices), length in zip(FACTORS, lengths)
    ]
    timed = [
        f"start = time.perf_counter()\n{call}\nseconds['{name}'] = time.perf_counter() - start"
        for name, call in STEPS.items()
    ]
    return "\n".join(
        [
            "import json, time",
            "def post_process(ex): pass",
            "{a,b,c,d,e}::Indices.",
            "S#_{a b}::Symmetric.",
            "F#_{a b}::AntiSymmetric.",
            "ex := v_{a} " + " ".join(sums) + ".",
            "seconds = {}",
            *timed,
            "print(json.dumps([len(ex), seconds]))",
        ]
    )


def measure(binary: str, lengths: list[int]) -> tuple[int, dict[str, float], float]:
    """The number of terms, the seconds of each step, and the engine's peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scaling.cdb")
        path.write_text(script(lengths), encoding="utf-8")
        environment = {**os.environ, "CDBLS_CACHE_DIR": folder}
        with subprocess.Popen(
            [binary, "run", path], stdout=subprocess.PIPE, env=environment
        ) as process:
            assert process.stdout
            terms, seconds = json.loads(process.stdout.read())
            usage = os.wait4(process.pid, 0)[2]
    return terms, seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    binary = sys.argv[1] if len(sys.argv) > 1 else "target/release/cdbls"
    print("| Terms | " + " | ".join(f"`{name}`" for name in STEPS) + " | Peak memory |")
    print("|---:" * (len(STEPS) + 2) + "|")
    for expected, lengths in SIZES.items():
        terms, seconds, megabytes = measure(binary, lengths)
        assert terms == expected
        times = " | ".join(f"{seconds[name] * 1000:,.1f} ms" for name in STEPS)
        print(f"| {terms:,} | {times} | {megabytes:,.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
