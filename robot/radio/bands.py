"""The amateur bands, by their Cabrillo names."""

# kHz, as wide as any country allocates them.
EDGES = {
    "160M": (1800, 2000),
    "80M": (3500, 4000),
    "60M": (5250, 5450),
    "40M": (7000, 7300),
    "30M": (10100, 10150),
    "20M": (14000, 14350),
    "17M": (18068, 18168),
    "15M": (21000, 21450),
    "12M": (24890, 24990),
    "10M": (28000, 29700),
    "6M": (50000, 54000),
    "4M": (70000, 71000),
    "2M": (144000, 148000),
}


def band_of(khz: float) -> str | None:
    for band, (low, high) in EDGES.items():
        if low <= khz <= high:
            return band
    return None


def band_named(word: str) -> str | None:
    """The band that "20", "20M" or "20 meters" means."""
    metres = word.upper().replace(" ", "").removesuffix("ETERS").removesuffix("ETRES").removesuffix("M")
    band = "80M" if metres == "75" else metres + "M"
    return band if band in EDGES else None
