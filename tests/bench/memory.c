/* Prints the peak memory of wc_optimize, in bytes, on a mesh that peers.py wrote. */
#include <wellcentered.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A line of /proc/self/status, in bytes. */
static long status_bytes(const char *key) {
  FILE *file = fopen("/proc/self/status", "r");
  char line[256];
  long kilobytes = 0;
  while (file && fgets(line, sizeof line, file))
    if (strncmp(line, key, strlen(key)) == 0)
      kilobytes = strtol(line + strlen(key), NULL, 10);
  if (file)
    fclose(file);
  return 1024 * kilobytes;
}

static void *read_array(size_t size, size_t count) {
  void *array = malloc(size * count);
  if (!array || fread(array, size, count, stdin) != count) {
    fputs("cannot read the mesh\n", stderr);
    exit(1);
  }
  return array;
}

int main(void) {
  const int32_t *header = read_array(sizeof(int32_t), 3);
  const int dimension = header[0];
  wc_mesh mesh = wc_default_mesh();
  mesh.point_count = header[1];
  mesh.element_count[dimension] = header[2];
  mesh.points = read_array(3 * sizeof(double), header[1]);
  mesh.corners[dimension] = read_array((dimension + 1) * sizeof(wc_index), header[2]);

  const long before = status_bytes("VmRSS:");
  wc_result *result = NULL;
  wc_error error;
  if (wc_optimize(&mesh, NULL, &result, &error) != WC_OK) {
    fprintf(stderr, "%s\n", error.message);
    return 1;
  }
  printf("%ld\n", status_bytes("VmHWM:") - before);
  wc_result_free(result);
  return 0;
}
