#pragma once
// cpp-httplib, without the macros that the headers of Windows make of ordinary words.

#include <httplib.h>

#undef far
#undef near
#undef small
