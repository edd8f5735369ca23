"""Currencies that the law replaced at a fixed rate, so that old prices can be put in the new."""

# Each old code, with the new one and how many of the old make one of it.
REPLACED: dict[str, tuple[str, float]] = {
    "ATS": ("EUR", 13.7603),
    "BEF": ("EUR", 40.3399),
    "BGN": ("EUR", 1.95583),
    "DEM": ("EUR", 1.95583),
    "EEK": ("EUR", 15.6466),
    "ESP": ("EUR", 166.386),
    "FIM": ("EUR", 5.94573),
    "FRF": ("EUR", 6.55957),
    "GRD": ("EUR", 340.75),
    "HRK": ("EUR", 7.5345),
    "ITL": ("EUR", 1936.27),
    "LTL": ("EUR", 3.4528),
    "NLG": ("EUR", 2.20371),
    "PTE": ("EUR", 200.482),
    "SIT": ("EUR", 239.64),
    "SKK": ("EUR", 30.126),
    "AZM": ("AZN", 5000),
    "BYR": ("BYN", 10_000),
    "GHC": ("GHS", 10_000),
    "MRO": ("MRU", 10),
    "MZM": ("MZN", 1000),
    "ROL": ("RON", 10_000),
    "SDD": ("SDG", 100),
    "SLL": ("SLE", 1000),
    "STD": ("STN", 1000),
    "TMM": ("TMT", 5000),
    "TRL": ("TRY", 1_000_000),
    "VEF": ("VES", 100_000),
    "ZMK": ("ZMW", 1000),
}


def latest_money(money: str) -> tuple[str, float]:
    """What has replaced it, and at what rate. Any other money stands for itself."""
    return REPLACED.get(money, (money, 1.0))
