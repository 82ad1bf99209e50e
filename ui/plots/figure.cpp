#include "ui/plots/figure.h"
