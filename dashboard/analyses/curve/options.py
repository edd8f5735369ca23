"""Settings of the Futures curve page."""

from dashboard.analyses.contract import Data
from dashboard.presentation.options import Amounts, Choice, Day, Number
from engine.curve import Settings

ESTIMATORS = {
    "least_squares": "Least squares",
    "transition": "The paper's printed objective",
    "kalman": "Kalman maximum likelihood",
}
SHOCKS = {"filtered": "Filtered", "normal": "Normal"}
SIDES = {"long": "Long", "short": "Short"}
FIT, BACKTEST, MARGINS = "Model fit", "Backtest", "Margins"
HISTORY = "Position history"

OPTIONS = (
    Data(
        "series",
        "Futures panel",
        "Prices of several contracts on each date. Add your own on the Data page.",
        accepts=lambda dataset: dataset.curve is not None,
        needs="a futures panel",
        sample="Crude oil curve (simulated)",
    ),
    Choice.of(
        Settings,
        "shocks",
        "Shocks",
        "Filtered replays past moves at today's volatility. Normal is the paper's choice, "
        "and understates the worst losses.",
        choices=SHOCKS,
    ),
    Number.of(
        Settings,
        "horizon",
        "Horizon (trading days)",
        "How long the position is held. In a weekly panel this counts weeks.",
    ),
    Number.of(
        Settings,
        "window",
        "Window (trading days)",
        "How many past dates each forecast draws on: weeks, in a weekly panel.",
        default=None,
        high=100_000,
    ),
    Choice.of(
        Settings,
        "estimator",
        "Estimator",
        "Least squares prices the curve best. Kalman also gives the volatilities and risk "
        "premia, and is slower. The choice hardly moves the margin.",
        choices=ESTIMATORS,
        place="advanced",
    ),
    Choice.of(
        Settings,
        "season",
        "Seasonal term",
        "An effect for each delivery month. Automatic uses it if it cuts the pricing error "
        "by a fifth.",
        choices={None: "Automatic", "on": "On", "off": "Off"},
        place="advanced",
    ),
    Number.of(
        Settings,
        "draws",
        "Draws",
        "How many outcomes of the position are simulated. The backtest needs none.",
        step=1_000,
        slider=False,
        place="advanced",
    ),
    Number.of(
        Settings,
        "seed",
        "Seed",
        "The same seed gives the same simulated outcomes.",
        high=2**31 - 1,
        slider=False,
        place="advanced",
    ),
    Amounts(
        "position",
        "Position",
        "Lots in each contract, negative if short.",
        place="view",
    ),
    Number(
        "contract_size",
        "Contract size",
        "How much one lot holds, in what the price is quoted for: 1,000 barrels of crude oil, or "
        "5,000 bushels of corn. Sums are lots × this × the price. State the unit as cents/bu to "
        "have them in dollars.",
        1000.0,
        low=0.001,
        high=1e9,
        step=1.0,
        slider=False,
        place="view",
    ),
    Day(
        "position_date",
        "Position date",
        "Show the position's risk as it stood on this date. Left empty, it is the last.",
        section=HISTORY,
    ),
    Day(
        "curve_date",
        "Curve date",
        "Show the fitted curve on this date. Left empty, it is the last.",
        section=FIT,
    ),
    Choice(
        "side",
        "Side",
        "The side whose profit and loss is charted.",
        "long",
        choices=SIDES,
        section=BACKTEST,
    ),
    Choice(
        "level",
        "Level",
        "The level that is charted, and judged in the verdict.",
        0.99,
        choices={0.95: "95%", 0.975: "97.5%", 0.99: "99%", 0.995: "99.5%"},
        section=BACKTEST,
    ),
    Number(
        "nearby",
        "Contract",
        "The contract that is charted: 1 is the nearest to expiry on each date.",
        1,
        low=1,
        high=200,
        slider=False,
        section=BACKTEST,
    ),
    Day(
        "margin_date",
        "Margin date",
        "Show the front and one-year margins on this date. Left empty, it is the last.",
        section=MARGINS,
    ),
)
