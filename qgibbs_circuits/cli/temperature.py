"""The flags that give the temperature: `--beta`, or `--kelvin` with `--unit`."""

import argparse
from typing import Any

from qgibbs_circuits.errors import InputError


def add_temperature(parser: argparse.ArgumentParser, **settings: Any) -> None:
    """Add the flags. `settings` are those of `add_argument`, for one number or for a list."""
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--beta", help="the inverse temperature, in 1/(the unit of H)", **settings)
    either.add_argument("--kelvin", help="or the temperature in kelvin, with --unit", **settings)
    parser.add_argument(
        "--unit", help="the unit of H, such as hartree, eV, meV, cm^-1, kJ/mol, K or GHz"
    )


def settle_beta(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    """Set `options.beta` from `--kelvin` if that is given, or exit with a usage error."""
    if (options.kelvin is None) != (options.unit is None):
        parser.error("--kelvin and --unit go together, as in --kelvin 300 --unit hartree")
    if options.kelvin is None:
        if options.beta is None:
            parser.error("the following arguments are required: --beta (or --kelvin and --unit)")
        return
    from qgibbs_circuits.hamiltonians.units import beta_from_kelvin  # --help need not wait for it

    try:
        if isinstance(options.kelvin, list):
            options.beta = [beta_from_kelvin(each, unit=options.unit) for each in options.kelvin]
        else:
            options.beta = beta_from_kelvin(options.kelvin, unit=options.unit)
    except InputError as error:
        parser.error(str(error))
