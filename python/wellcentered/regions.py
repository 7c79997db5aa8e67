"""The names under which other programs store a cell's region, in the order that they are tried."""

USUAL_NAMES = (
    "CellEntityIds",
    "gmsh:physical",
    "gmsh:geometrical",
    "MaterialIDs",
    "MaterialIds",
    "MaterialId",
    "Material",
    "material",
    "RegionId",
    "Region",
    "region",
    "medit:ref",
    "attribute",
    "ObjectId",
    "su2:tag",
    "obj:group_ids",
    "cell_tags",
    "name_to_read",
)
