#pragma once

#include <QList>
#include <QStringList>

#include <functional>

class QAction;
class QMenu;

namespace somnopulse::ui {

/// Adds an item to `menu`. `keys` are in QKeySequence's portable form; `icon` names one of the theme's.
QAction* addCommand(QMenu* menu, const QString& text, const QStringList& keys, std::function<void()> run,
                    const QString& icon = {});

/// The same, for an item that is on or off.
QAction* addSwitch(QMenu* menu, const QString& text, const QStringList& keys, bool on, std::function<void(bool)> set,
                   const QString& icon = {});

/// The items of a menu and of its submenus.
QList<QAction*> actionsUnder(const QMenu& menu);

/// Text for a menu item or a button, where "&" would otherwise mark a key.
QString literalMenuText(QString text);

}
