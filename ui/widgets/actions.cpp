#include "ui/widgets/actions.h"

#include "ui/theme/theme.h"

#include <QMenu>

namespace somnopulse::ui {
namespace {

QAction* addItem(QMenu* menu, const QString& text, const QStringList& keys, const QString& icon) {
    QAction* action = menu->addAction(text);
    QList<QKeySequence> sequences;
    for (const QString& key : keys)
        sequences << QKeySequence(key, QKeySequence::PortableText);
    action->setShortcuts(sequences);
    action->setShortcutVisibleInContextMenu(true);
    if (!icon.isEmpty()) {
        action->setIcon(themedIcon(icon));
        action->setIconVisibleInMenu(false);
    }
    if (!keys.isEmpty())
        action->setToolTip(action->toolTip() + " (" + sequences.first().toString(QKeySequence::NativeText) + ')');
    return action;
}

}

QAction* addCommand(QMenu* menu, const QString& text, const QStringList& keys, std::function<void()> run,
                    const QString& icon) {
    QAction* action = addItem(menu, text, keys, icon);
    QObject::connect(action, &QAction::triggered, action, std::move(run));
    return action;
}

QAction* addSwitch(QMenu* menu, const QString& text, const QStringList& keys, bool on, std::function<void(bool)> set,
                   const QString& icon) {
    QAction* action = addItem(menu, text, keys, icon);
    action->setCheckable(true);
    action->setChecked(on);
    QObject::connect(action, &QAction::triggered, action, std::move(set));
    return action;
}

QList<QAction*> actionsUnder(const QMenu& menu) {
    QList<QAction*> actions;
    for (QAction* action : menu.actions()) {
        if (const QMenu* submenu = action->menu())
            actions << actionsUnder(*submenu);
        else if (!action->isSeparator())
            actions << action;
    }
    return actions;
}

QString literalMenuText(QString text) {
    return text.replace('&', "&&");
}

}
