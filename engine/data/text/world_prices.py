"""Which world price a local commodity is made from, by their names."""

import re
from collections.abc import Collection

from engine.data.text.headers import without_brackets, words

# A local name takes the first line that it matches, and then the first world price on offer.
_BENCHMARKS = {
    r"diesel|petrol|gasoline|gasolina|kerosene|essence|gasoil|fuel oil|heating oil": (
        "brent",
        "crude oil",
    ),
    r"fuel|charcoal|firewood|milling|seeds?|straw|bran": (),
    r"(oil|huile|aceite) .*(palm|palme|palma)|palm oil": ("palm oil",),
    r"(oil|huile|aceite) .*(sunflower|tournesol|girasol)|sunflower oil": (
        "sunflower oil",
        "soybean oil",
    ),
    r"(oil|huile|aceite) .*(soy\w*|soja)|soy\w* oil": ("soybean oil",),
    r"(oil|huile|aceite) .*(groundnut|arachide)|groundnut oil": ("groundnut oil",),
    r"(oil|huile|aceite) .*coco\w*|coconut oil": ("coconut oil",),
    r"olive|crude": (),
    r"oil|huile|aceite": ("palm oil", "soybean oil"),
    r"rice|riz|arroz": ("rice thai 5", "rice"),
    r"maize|corn|mais|maiz|tortillas?": ("maize", "corn"),
    r"sorghum|sorgho|sorgo": ("maize", "corn"),  # the Pink Sheet's own sorghum has stopped
    r"wheat|bread|pasta|bulgur|semolina|ble|trigo|pain": ("wheat us hrw", "wheat"),
    r"sugar|sucre|azucar": ("sugar world", "world sugar", "sugar"),
    r"coffee|cafe": ("coffee arabica", "coffee"),
    r"tea": ("tea avg", "tea"),
    r"cocoa|cacao": ("cocoa",),
    r"soy\w*|soja": ("soybeans",),
    r"urea|uree": ("urea",),
    r"dap": ("dap",),
}


def world_price_for(commodity: str, offered: Collection[str]) -> str | None:
    """'Rice, Thai 5%' for 'Rice (imported)'. None for what is not traded, such as potatoes."""
    local = " ".join(words(commodity))
    wanted = next(
        (names for pattern, names in _BENCHMARKS.items() if re.search(rf"\b({pattern})\b", local)),
        (),
    )
    spelt = {" ".join(words(without_brackets(name))): name for name in offered}
    found = (name for each in wanted for text, name in spelt.items() if f" {each} " in f" {text} ")
    return next(found, None)
