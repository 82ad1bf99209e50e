#pragma once

#include <QStringList>

namespace somnopulse::ui {

class MainWindow;

/// Handles events until the window has nothing under way.
void waitUntilIdle(const MainWindow& window);

/// Saves each page as <folder>/<page>.png once its work has ended, and returns the paths. Throws io::FileError.
QStringList saveScreenshots(MainWindow& window, const QString& folder);

}
