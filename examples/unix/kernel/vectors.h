// The vectors that this kernel chooses for itself. Assembly includes this too.
#pragma once

#define IPI_VECTOR 14 // One core wants another's attention.
