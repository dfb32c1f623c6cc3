"""Plan and side views of the boat, to scale, as SVG. The page and the report share them."""
