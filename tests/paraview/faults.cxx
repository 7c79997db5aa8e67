#include "faults.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <link.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

extern "C" {
void *__libc_malloc(std::size_t size);
void *__libc_calloc(std::size_t count, std::size_t size);
void *__libc_realloc(void *block, std::size_t size);
void *__libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void *block);
}

namespace {

// Where a library is loaded. The name of the program itself is empty.
class Library {
public:
  explicit Library(const char *name) : Name(name) { dl_iterate_phdr(Visit, this); }
  [[nodiscard]] bool Holds(const void *code) const {
    return reinterpret_cast<std::uintptr_t>(code) - this->Begin < this->Size;
  }

private:
  static int Visit(dl_phdr_info *info, std::size_t /*size*/, void *context) {
    auto *library = static_cast<Library *>(context);
    if (!std::strstr(info->dlpi_name, library->Name))
      return 0;
    for (const auto *part = info->dlpi_phdr; part < info->dlpi_phdr + info->dlpi_phnum; part++)
      if (part->p_type == PT_LOAD && (part->p_flags & PF_X)) {
        library->Begin = info->dlpi_addr + part->p_vaddr;
        library->Size = part->p_memsz;
      }
    return 1;
  }

  const char *Name;
  std::uintptr_t Begin = 0, Size = 0;
};

const Library program(""), standard("/libstdc++."), module("/libvtkFiltersWellCentered."),
    core("/libwellcentered.");

std::atomic<long> liveBlocks;
thread_local bool isArmed;
bool isLasting;
long nextNumber, firstToFail, firstFailed;

// The loader lets VTK use the module's copy of a standard template.
bool IsStandardTemplate(const void *code) {
  Dl_info info = {};
  return dladdr(code, &info) && info.dli_sname &&
         (!std::strncmp(info.dli_sname, "_ZNSt", 5) || !std::strncmp(info.dli_sname, "_ZSt", 4));
}

// Looks past the standard library, which allocates for strings and exceptions.
bool ModuleIsCalling() {
  std::array<void *, 12> frames = {};
  backtrace(frames.data(), frames.size());
  for (const void *code : frames)
    if (!program.Holds(code) && !standard.Holds(code) &&
        !(module.Holds(code) && IsStandardTemplate(code)))
      return module.Holds(code);
  return false;
}

template <class IsOurs> bool Fails(IsOurs isOurs) {
  if (!isArmed || nextNumber++ < firstToFail)
    return false;
  isArmed = false; // the first backtrace allocates
  const bool fails = isOurs();
  if (fails && firstFailed < 0)
    firstFailed = nextNumber - 1;
  isArmed = !fails || isLasting;
  return fails;
}

// A static core is part of the module.
bool FailsInC(const void *caller) {
  return (core.Holds(caller) || module.Holds(caller)) && Fails([] { return true; });
}

void *Counted(void *block) {
  liveBlocks += block ? 1 : 0;
  return block;
}

} // namespace

long faults::LiveBlocks() {
  return liveBlocks;
}

void faults::Start(long from, bool lasting) {
  nextNumber = 0;
  firstToFail = from;
  firstFailed = -1;
  isLasting = lasting;
  isArmed = true;
}

long faults::Stop() {
  isArmed = false;
  return firstFailed;
}

void *operator new(std::size_t size) {
  void *block = Fails(ModuleIsCalling) ? nullptr : Counted(__libc_malloc(size));
  if (!block)
    throw std::bad_alloc();
  return block;
}

// Never fails: std::stable_sort asks in this way for a buffer that it can do without.
void *operator new(std::size_t size, const std::nothrow_t & /*tag*/) noexcept {
  return Counted(__libc_malloc(size));
}

extern "C" {

void *malloc(std::size_t size) noexcept {
  return FailsInC(__builtin_return_address(0)) ? nullptr : Counted(__libc_malloc(size));
}

void *calloc(std::size_t count, std::size_t size) noexcept {
  return FailsInC(__builtin_return_address(0)) ? nullptr : Counted(__libc_calloc(count, size));
}

void *realloc(void *block, std::size_t size) noexcept {
  if (FailsInC(__builtin_return_address(0)))
    return nullptr;
  liveBlocks -= block && size == 0 ? 1 : 0;
  void *moved = __libc_realloc(block, size);
  return block ? moved : Counted(moved);
}

void *memalign(std::size_t alignment, std::size_t size) noexcept {
  return Counted(__libc_memalign(alignment, size));
}

void *aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return memalign(alignment, size);
}

int posix_memalign(void **block, std::size_t alignment, std::size_t size) noexcept {
  *block = memalign(alignment, size);
  return *block ? 0 : ENOMEM;
}

void free(void *block) noexcept {
  liveBlocks -= block ? 1 : 0;
  __libc_free(block);
}

} // extern "C"
