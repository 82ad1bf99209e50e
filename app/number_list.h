#pragma once

#include "app/command.h"

namespace somnopulse::app {

/// An option's numbers, separated by commas; none when it is not given. The limits are included. Throws UsageError.
inline std::vector<double> numberList(const Arguments& arguments, const QString& option, double lowest,
                                      double highest) {
    std::vector<double> numbers;
    for (const QString& value : arguments.all(option))
        for (const QString& part : value.split(','))
            numbers.push_back(Arguments{.values = {{option, {part}}}}.number(option, 0, lowest, highest));
    return numbers;
}

}
