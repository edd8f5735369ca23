"""What the Price outlook page is called, and where it is found."""

from dashboard.analyses.contract import Model
from dashboard.analyses.price_outlook.options import OPTIONS

MODEL = Model(
    command="price-outlook",
    title="Price outlook",
    address="price-outlook",
    method="A pooled price range and its alert, with FAO's IFPA and WFP's ALPS",
    question="Has the price risen abnormally, and where can it be within a year?",
    options=OPTIONS,
)
