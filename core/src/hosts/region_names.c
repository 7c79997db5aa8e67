#include <wellcentered.h>

static const char *const NAMES[] = {
    "CellEntityIds", "gmsh:physical", "gmsh:geometrical", "MaterialIDs",     "MaterialIds",
    "MaterialId",    "Material",      "material",         "RegionId",        "Region",
    "region",        "medit:ref",     "attribute",        "ObjectId",        "su2:tag",
    "obj:group_ids", "cell_tags",     "name_to_read",     "tetgen:ref",      "netgen:index",
    "nastran:ref",   "ugrid:ref",     "object_id",        "avsucd:material",
};

const char *wc_region_array_name(int index) {
  return index >= 0 && (size_t)index < sizeof NAMES / sizeof *NAMES ? NAMES[index] : NULL;
}
