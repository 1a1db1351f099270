/* The public types, which wrap the model's. */
#pragma once

#include "api/stoker.h"
#include "model/run.h"

struct StokerCase {
    StkCase *inner;
};

struct StokerRun {
    StkRun *inner;
};
