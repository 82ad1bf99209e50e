#pragma once

#include "ui/document/document.h"

#include <QComboBox>

namespace somnopulse::ui {

/// Shows the document's protocol, and switches to a built-in one.
class ProtocolChooser : public QComboBox {
    Q_OBJECT

public:
    explicit ProtocolChooser(Document& document, QWidget* parent = nullptr);

private:
    void follow();

    Document& document_;
};

}
