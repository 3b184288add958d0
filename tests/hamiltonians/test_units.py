import argparse

import pytest

import qgibbs_circuits as qg
from qgibbs_circuits.cli.temperature import add_temperature, settle_beta

BOLTZMANN = {  # k_B in each unit for each kelvin, as CODATA tabulates it
    "hartree": 3.166811563e-6,
    "Rydberg": 6.333623127e-6,
    "ev": 8.617333262e-5,
    "meV": 8.617333262e-2,
    "cm-1": 0.6950348004,
    "kJ/mol": 8.314462618e-3,
    "kcal/mol": 1.987204259e-3,
    "J": 1.380649e-23,
    "K": 1,
    "MHz": 20836.61912,
    "GHz": 20.83661912,
    "rad/s": 1.309203391e11,
}


@pytest.mark.parametrize(("unit", "boltzmann"), BOLTZMANN.items())
def test_beta_is_one_over_kt(unit, boltzmann):
    assert qg.beta_from_kelvin(300, unit=unit) * boltzmann * 300 == pytest.approx(1, rel=1e-8)


@pytest.mark.parametrize(
    ("kelvin", "unit", "message"),
    [
        (0, "eV", "above 0 K"),
        (-3, "eV", "above 0 K"),
        ("300", "eV", "real number"),
        (300, "hartrees", "Did you mean 'hartree'"),
        (300, "MeV", "Unknown unit"),
        (300, None, "Unknown unit"),
    ],
)
def test_bad_temperatures_and_units(kelvin, unit, message):
    with pytest.raises(qg.InputError, match=message):
        qg.beta_from_kelvin(kelvin, unit=unit)


def beta_of(flags, **settings):
    parser = argparse.ArgumentParser()
    add_temperature(parser, type=float, **settings)
    options = parser.parse_args(flags.split())
    settle_beta(parser, options)
    return options.beta


def test_the_flags_give_beta():
    assert beta_of("--beta 2") == 2
    assert beta_of("--kelvin 4 --unit K") == 0.25
    assert beta_of("--kelvin 4 --kelvin 2 --unit K", action="append") == [0.25, 0.5]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "required: --beta"),
        ("--kelvin 3", "go together"),
        ("--beta 1 --unit eV", "go together"),
        ("--beta 1 --kelvin 3 --unit eV", "not allowed with"),
        ("--kelvin 0 --unit eV", "above 0 K"),
    ],
)
def test_usage_errors(flags, message, capsys):
    with pytest.raises(SystemExit):
        beta_of(flags)
    assert message in capsys.readouterr().err
