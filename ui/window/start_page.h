#pragma once

#include <QWidget>

class QLabel;
class QListWidget;

namespace somnopulse::ui {

/// What the window shows when no study is open: a place to drop files, the demo, and recent studies.
class StartPage : public QWidget {
    Q_OBJECT

public:
    explicit StartPage(QWidget* parent = nullptr);

    void refresh(bool identityHidden);

Q_SIGNALS:
    void filesRequested();
    void folderRequested();
    void demoRequested();
    void recentChosen(const QStringList& paths);

private:
    QWidget* makeDropArea();

    QLabel* recentHeading_;
    QListWidget* recent_;
};

}
