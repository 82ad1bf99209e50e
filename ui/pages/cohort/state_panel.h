#pragma once

#include <QWidget>

class QLabel;
class QProgressBar;
class QPushButton;

namespace somnopulse::ui {

class CohortSession;

/// Stands in for the results while there are none: no cohort is open, or its run is under way or has stopped.
class CohortStatePanel : public QWidget {
    Q_OBJECT

public:
    explicit CohortStatePanel(CohortSession& session, QWidget* parent = nullptr);

Q_SIGNALS:
    void tableRequested();
    void folderRequested();

private:
    void follow();

    const CohortSession& session_;
    QLabel* title_;
    QLabel* text_;
    QProgressBar* progress_;
    QPushButton* openTable_;
    QPushButton* openFolder_;
    QPushButton* cancel_;
    QPushButton* resume_;
};

}
