#pragma once

#include "analysis/pipeline/protocol.h"

#include <QDialog>

#include <vector>

class QComboBox;
class QDialogButtonBox;
class QLabel;
class QLineEdit;
class QPushButton;

namespace somnopulse::pipeline {
struct Parameter;
}

namespace somnopulse::ui {

class Document;

/// Changes any parameter of the protocol, and saves it to or loads it from JSON. Apply and OK hand it to the
/// document, which recomputes in the background.
class ProtocolDialog : public QDialog {
    Q_OBJECT

public:
    explicit ProtocolDialog(Document& document, QWidget* parent = nullptr);

    /// As it stands in the editors. A built-in protocol's name is never left on other values.
    const pipeline::Protocol& protocol() const { return protocol_; }
    /// Both throw io::FileError.
    void load(const QString& path);
    void save(const QString& path) const;

    void accept() override;

private:
    struct Field {
        const pipeline::Parameter* parameter;
        QLabel* label;
        QWidget* editor;
    };

    QWidget* buildSections();
    QWidget* editorFor(const pipeline::Parameter& parameter);
    void startFrom(const pipeline::Protocol& protocol);
    void change(const pipeline::Parameter& parameter, double value);
    void showProtocol(const pipeline::Parameter* beingEdited = nullptr);
    void apply();

    Document& document_;
    pipeline::Protocol base_; ///< What the changes are marked against.
    pipeline::Protocol protocol_;
    std::vector<Field> fields_;
    QComboBox* preset_;
    QLineEdit* name_;
    QLabel* description_;
    QLabel* problem_;
    QDialogButtonBox* buttons_;
    QPushButton* saveButton_ = nullptr;
};

}
