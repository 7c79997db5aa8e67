// Replaces the process's allocator, to count its blocks and to fail those of our own libraries.
#pragma once

namespace faults {

// Of the whole process, VTK and the core included.
long LiveBlocks();

// Numbers the allocations from now on. The first from number `from` on that the module or the core
// makes will fail; if `lasting`, so will all of theirs after it.
void Start(long from, bool lasting);

// Returns the number of the first allocation that failed, or -1.
long Stop();

} // namespace faults
