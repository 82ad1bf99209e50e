#include "ui/pages/variability/figure_stack.h"

#include "ui/plots/figure_view.h"

#include <QVBoxLayout>

namespace somnopulse::ui {

FigureStack::FigureStack(std::function<FigureView*()> makeView, QWidget* parent)
    : QWidget(parent), makeView_(std::move(makeView)), layout_(new QVBoxLayout(this)) {
    layout_->setContentsMargins({});
    layout_->setSpacing(0);
}

void FigureStack::setFigures(std::vector<Figure> figures) {
    for (; views_.size() > figures.size(); views_.pop_back())
        delete views_.back();
    while (views_.size() < figures.size()) {
        FigureView* view = makeView_();
        view->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
        connect(view, &FigureView::xRangeChanged, this, [this, view](double low, double high) {
            for (FigureView* other : views_) {
                if (other != view)
                    other->setXRange(low, high);
            }
        });
        layout_->addWidget(view);
        views_.push_back(view);
    }
    for (std::size_t i = 0; i < figures.size(); ++i) {
        const Figure& figure = figures[i];
        // Named rows, as of a hypnogram, need their lines of text and no more.
        const bool named = figure.y.scale == Scale::Category;
        const int labels = figure.hideXLabels ? 0 : 18;
        const int height = labels + (named ? 14 + 12 * static_cast<int>(figure.y.categories.size()) : 76);
        views_[i]->setMinimumHeight(height);
        views_[i]->setMaximumHeight(named ? height : QWIDGETSIZE_MAX);
        views_[i]->setAccessibleName(figure.title.isEmpty() ? tr("Scoring") : figure.title);
        layout_->setStretch(static_cast<int>(i), 100 + labels);
        views_[i]->setFigure(std::move(figures[i]));
    }
}

}
