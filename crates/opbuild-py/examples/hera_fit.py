"""HERAPDF2.0's fit to the combined inclusive HERA data, but with massless quarks.

Without the charm and bottom masses the data are described poorly, above all at NNLO, and alpha_s
makes up for what is missing. A massless alpha_s is no measurement.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import opbuild

sys.dont_write_bytecode = True  # The next imports would leave a cache beside this file.
from hera import plots, theory  # noqa: E402
from hera.chi2 import FORMS, Chi2, Comparison  # noqa: E402
from hera.data import SETS, Data, read_data  # noqa: E402
from hera.fit import fit  # noqa: E402
from hera.hessian import Hessian, hessian  # noqa: E402
from hera.model import FIRST_GUESS  # noqa: E402
from hera.pdf_set import pdf_set  # noqa: E402

# How far the set's two alpha_s members lie from a value that was not fitted.
ALPHA_S_STEP = 0.001
CAVEAT = "The quarks are massless, so this alpha_s is no measurement."


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--order", choices=theory.CHARM_MASS, default="nlo")
    parser.add_argument("--chi2", choices=FORMS, default="herapdf", help="see hera/chi2.py")
    coupling = parser.add_mutually_exclusive_group()
    coupling.add_argument("--alpha-s", type=float, default=theory.ALPHA_S, help="its value at MZ")
    coupling.add_argument("--free-alpha-s", action="store_true", help="fit it too")
    parser.add_argument("--store", help="keep the operators here (default: temporary)")
    parser.add_argument("--output", type=Path, help="for plots and the set (default: temporary)")
    arguments = parser.parse_args()
    lowest, highest = theory.ALPHA_S_RANGE[arguments.order]
    if not lowest <= arguments.alpha_s <= highest:
        parser.error(f"--alpha-s must be from {lowest} to {highest} at this order")
    return arguments


def print_chi2(data: Data, best: Comparison, parameters: int) -> None:
    print(f"chi2 = {best.chi2:.2f} for {len(data.x)} points and {parameters} parameters")
    for index, data_set in enumerate(SETS):
        pulls = best.pulls[data.set_index == index]
        print(f"  {data_set.name:<18} {pulls @ pulls:8.2f} for {len(pulls)}")
    print(f"  {'correlated shifts':<18} {best.shifts @ best.shifts:8.2f}")
    print(f"  {'logarithms':<18} {best.logarithms:8.2f}")


def print_parameters(fitted: Hessian, alpha_s_is_free: bool) -> None:
    variances = (fitted.eigenvectors**2).sum(axis=0)
    if alpha_s_is_free:
        variances += (fitted.drift * fitted.alpha_s_error) ** 2
    print("parameters, with errors for a rise of chi2 by 1:")
    for name, value, error in zip(FIRST_GUESS, fitted.parameters, np.sqrt(variances), strict=True):
        print(f"  {name:<7} {value:9.4f} +- {error:.4f}")
    if alpha_s_is_free:
        print(f"  alpha_s {fitted.alpha_s:9.4f} +- {fitted.alpha_s_error:.4f}\n{CAVEAT}")
    else:
        print(f"  alpha_s {fitted.alpha_s:9.4f}, fixed")


def run(arguments: argparse.Namespace, store: str, output: Path) -> None:
    order, is_free = arguments.order, arguments.free_alpha_s
    data = read_data()
    op = opbuild.load(theory.card(data, order), store=store)

    started = time.perf_counter()
    chi2 = Chi2(data, arguments.chi2)
    if is_free:
        best = fit(theory.FreeAlphaS(op), chi2)
        parameters, alpha_s = best.parameters[:-1], best.parameters[-1]
    else:
        best = fit(theory.FixedAlphaS(op.at(alpha_s=arguments.alpha_s)), chi2)
        parameters, alpha_s = best.parameters, arguments.alpha_s
    print(f"The massless {order.upper()} fit took {time.perf_counter() - started:.2f} s.")
    fitted = hessian(op, chi2, parameters, alpha_s)
    print_chi2(data, best.comparison, len(best.parameters))
    print_parameters(fitted, is_free)

    step = fitted.alpha_s_error if is_free else ALPHA_S_STEP
    members = pdf_set(order, fitted, step, store)
    title = f"Massless {order.upper()} fit, $\\alpha_s(M_Z)$ = {fitted.alpha_s:.4f}"
    for name, figure in {
        "hera-data.png": plots.plot_data(data, best.comparison, title),
        "hera-distributions.png": plots.plot_distributions(members, title),
    }.items():
        figure.savefig(output / name, dpi=80)
        print(f"plot: {output / name}")

    directory = output / f"HERA_massless_{order}"
    description = (
        f"An example: a massless {order.upper()} fit to the HERA I+II inclusive data, with the "
        f"'{arguments.chi2}' chi2. Member 0 is the best fit, 1 to 14 are eigenvectors for a rise "
        f"of chi2 by 1, and 15 and 16 have alpha_s(MZ) lower and higher by {step:.2g}."
    )
    members.write(directory, f"{description} {CAVEAT}" if is_free else description)
    print(f"LHAPDF set: {directory}")


def main() -> None:
    arguments = read_arguments()
    output = arguments.output or Path(tempfile.mkdtemp(prefix="opbuild-"))
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as temporary:
        run(arguments, arguments.store or temporary, output)


if __name__ == "__main__":
    main()
