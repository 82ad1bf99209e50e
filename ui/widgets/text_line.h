#pragma once

#include <QWidget>

namespace somnopulse::ui {

/// One line of plain text that changes with every page. A QLabel would have the window laid out again each time.
class TextLine : public QWidget {
public:
    explicit TextLine(bool bold = false, QWidget* parent = nullptr);

    void setText(const QString& text);
    QSize sizeHint() const override;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    bool bold_;
    QString text_;
};

}
