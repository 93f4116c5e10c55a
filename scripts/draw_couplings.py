"""Draw the README's picture: python scripts/draw_couplings.py"""

from pathlib import Path

from matplotlib.figure import Figure

import mec
from mec.plots.axes import GREY

MARGINALS = [4, 3], [3, 2, 2]

if __name__ == "__main__":
    rows, columns = MARGINALS
    results = {
        "independent": mec.certify([[a * b for b in columns] for a in rows]),
        "greedy": mec.couple(MARGINALS),
        "optimal": mec.optimum(MARGINALS),
    }
    figure = Figure(figsize=(8.4, 2), layout="constrained")
    for (name, result), ax in zip(results.items(), figure.subplots(1, 3), strict=True):
        table = result.to_numpy(exact=True)
        ax.imshow(table.astype(float), cmap="Blues", vmin=0, vmax=0.8, aspect="auto")
        for (i, j), mass in result.coupling.items():
            ax.text(j, i, str(mass), ha="center", va="center", size=12)
        ax.set_yticks(range(2), map(str, result.marginals[0]))
        ax.set_xticks(range(3), map(str, result.marginals[1]))
        ax.tick_params(length=0, labelcolor=GREY, labelsize=12)
        ax.set_title(f"{name}: {result.entropy:.2f} bits")
    figure.savefig(Path(__file__).parent.parent / "docs" / "couplings.png", dpi=90)
