"""The shop's queries, each beside its SQL."""

from dataclasses import dataclass
from pathlib import Path

import tomllib
from measure import HERE
from shop import R2RML_MAPPING

MAPPING_WITH_REFERRERS = [R2RML_MAPPING, HERE / "shop-referrer.r2rml.ttl"]
PREFIXES = "PREFIX s: <http://example.org/shop#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n"


@dataclass(frozen=True)
class ShopQuery:
    name: str
    sparql: str
    sql: str
    is_basic: bool = False
    refers: bool = False

    @property
    def mapping(self) -> list[Path]:
        return MAPPING_WITH_REFERRERS if self.refers else [R2RML_MAPPING]


def shop_queries() -> list[ShopQuery]:
    entries = tomllib.loads((HERE / "shop-queries.toml").read_text())
    return [ShopQuery(name, **{**entry, "sparql": PREFIXES + entry["sparql"]}) for name, entry in entries.items()]
