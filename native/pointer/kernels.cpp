#include "kernels.hpp"

#if defined(__x86_64__) && defined(__GNUC__)
#include "x86.hpp"
#elif defined(__aarch64__) && defined(__GNUC__)
#include "arm.hpp"
#else
static std::vector<const pointer::Kernels*> supported() { return {}; }
#endif

std::vector<const pointer::Kernels*> pointer::available_kernels() { return supported(); }
