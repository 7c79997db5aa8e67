#pragma once

namespace wc {

class Edit;

// Makes every changed element anew, with its order. High-order nodes that an unchanged element
// shares stay; the others go on the true shape, and those inside follow the curved edges.
void addHighOrderElements(Edit &edit);

} // namespace wc
