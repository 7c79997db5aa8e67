#pragma once

class GModel;

namespace wc {

// Saves as Gmsh's flags say, and the views too. No file is replaced until all are complete.
void saveWithViews(GModel &model);

} // namespace wc
