/* A user's program: makes the two right triangles of a square acute. */
#include <wellcentered.h>

#include <stdio.h>

int main(void) {
  const double points[] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
  const wc_index triangles[] = {0, 1, 2, 0, 2, 3};
  wc_mesh mesh = wc_default_mesh();
  mesh.point_count = 4;
  mesh.points = points;
  mesh.element_count[2] = 2;
  mesh.corners[2] = triangles;

  wc_result *result = NULL;
  wc_error error;
  if (wc_optimize(&mesh, NULL, &result, &error) != WC_OK) {
    fprintf(stderr, "%s\n", error.message);
    return 1;
  }
  printf("%d -> %d\n", (int)result->not_well_centered_before, (int)result->not_well_centered);
  wc_result_free(result);
  return 0;
}
