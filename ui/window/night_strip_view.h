#pragma once

#include "ui/document/document.h"
#include "ui/plots/time_axis.h"

#include <QPixmap>
#include <QWidget>

namespace somnopulse::ui {

/// The night strip above every page of a study. The span in view is marked on it and can be dragged.
class NightStripView : public QWidget {
    Q_OBJECT

public:
    explicit NightStripView(Document& document, QWidget* parent = nullptr);

    TimeScale timeScale() const;

protected:
    void paintEvent(QPaintEvent* event) override;
    void changeEvent(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;

private:
    void repaintNight();
    double timeAt(const QSinglePointEvent& event) const;

    Document& document_;
    QPixmap picture_; ///< The night without the marks that move.
    std::optional<double> draggedS_;
    bool marking_ = false;
    std::optional<QPointF> pointer_;
};

}
