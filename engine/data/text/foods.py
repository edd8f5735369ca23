"""What a commodity's name says of it: whether it is food, and how near to a staple."""

from functools import lru_cache

from engine.data.text.headers import without_brackets, word_set, words

# Nearest to a staple first: grains and roots, then pulses, oil and sugar, then other foods.
_FOODS = tuple(
    map(
        word_set,
        (
            """maize corn rice wheat sorghum millet teff fonio barley bread flour meal cassava gari
            yam bulgur pasta tortilla maïs riz blé sorgho mil pain farine manioc igname maíz arroz
            trigo sorgo pan harina yuca milho farinha mandioca beras""",
            """bean cowpea lentil chickpea pea pulse groundnut soybean oil sugar potato plantain
            haricot niébé lentille arachide huile sucre frijol frijole frejol lenteja aceite azúcar
            papa feijão óleo açúcar""",
            """milk egg meat chicken beef fish onion tomato tomatoe banana cabbage salt tea coffee
            lait oeuf viande poulet poisson oignon tomate sel leche huevo carne pollo pescado
            cebolla sal""",
        ),
    )
)
_NOT_FOOD = word_set(
    """fuel diesel petrol gasoline kerosene gas lpg crude charcoal firewood wood soap detergent
    bleach shampoo toothpaste sanitizer sanitary diaper mask glove cement transport electricity
    internet rent fertilizer fertiliser urea dap npk feed fodder straw cotton livestock cattle
    milling tobacco carburant gasoil essence charbon savon engrais bétail coton combustible
    gasolina carbón jabón fertilizante ganado algodón"""
)
_NOT_FOOD_WHOLE = word_set("water eau agua")
_NOT_FOOD_LABELS = word_set(
    "non_food nonfood non_food_items nfi non_alimentaire non_alimentaires no_alimentario "
    "no_alimentarios no_alimentos"
)
OTHER_FOOD = len(_FOODS)


def _stems(commodity: str) -> set[str]:
    """Its words outside brackets, each also without the ending of a plural."""
    named = words(without_brackets(commodity))
    return {
        stem for word in named for stem in (word, word.removesuffix("s"), word.removesuffix("es"))
    }


@lru_cache(maxsize=4096)
def staple_rank(commodity: str) -> int:
    """0 for a grain or a root, and so on up to `OTHER_FOOD` for a name that is not known."""
    stems = _stems(commodity)
    if not stems.isdisjoint(("leaves", "leaf", "feuilles")):
        return OTHER_FOOD
    return next((rank for rank, known in enumerate(_FOODS) if stems & known), OTHER_FOOD)


@lru_cache(maxsize=4096)
def is_non_food(commodity: str) -> bool:
    """Fuel, soap, live animals and the like. A name that is not known is taken for food."""
    stems = _stems(commodity)
    return bool(stems & _NOT_FOOD) or stems <= _NOT_FOOD_WHOLE


@lru_cache(maxsize=65536)
def says_non_food(label: str) -> bool:
    """A category such as WFP's "non-food"."""
    return " ".join(words(label)) in _NOT_FOOD_LABELS
