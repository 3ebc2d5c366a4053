//! The page's files, which are part of the binary. A request's path is only ever compared with the
//! names here, and never reaches the file system.

use super::Reply;

/// Pairs each name with the content of the file of that name in `folder`.
macro_rules! files {
    ($folder:literal: $($name:literal,)*) => {
        &[$(($name, include_str!(concat!($folder, $name))),)*]
    };
}

const SHELL: &[(&str, &str)] = files!["assets/":
    "answers/activity.js",
    "answers/answers.css",
    "answers/chart.js",
    "answers/downloads.js",
    "answers/forces.js",
    "answers/index.js",
    "answers/inspector.js",
    "answers/message.js",
    "answers/neighbourhood.js",
    "answers/objects.js",
    "answers/plan.js",
    "answers/tabs.js",
    "answers/update.js",
    "api.js",
    "dom.js",
    "frame.js",
    "icon.svg",
    "index.html",
    "main.js",
    "overview/diagram.js",
    "overview/index.js",
    "overview/overview.css",
    "overview/starters.js",
    "overview/types.js",
    "shell.css",
];

const EDITOR: &[(&str, &str)] = files!["assets/":
    "editor/amounts.js",
    "editor/boxes.js",
    "editor/canvas.js",
    "editor/clauses.js",
    "editor/columns.js",
    "editor/commands.js",
    "editor/completion.js",
    "editor/conditions.js",
    "editor/controls.js",
    "editor/counts.js",
    "editor/draft.js",
    "editor/editor.css",
    "editor/edits.js",
    "editor/geometry.js",
    "editor/index.js",
    "editor/inspector.js",
    "editor/keys.js",
    "editor/names.js",
    "editor/paint.js",
    "editor/parameters.js",
    "editor/picker.js",
    "editor/picture.css",
    "editor/placing.js",
    "editor/pointer.js",
    "editor/problems.js",
    "editor/saved.js",
    "editor/scene.js",
    "editor/schema.js",
    "editor/store.js",
    "editor/text.js",
    "editor/toolbar.js",
    "editor/tools.js",
    "editor/viewport.js",
];

/// What the explorer shares with the page that `qgraph run` writes.
const SHARED: &[(&str, &str)] = files!["../../render/":
    "html/answer.css",
    "html/cards.js",
    "html/common.js",
    "html/details.js",
    "html/draw.js",
    "html/layout.js",
    "html/model.js",
    "html/table.js",
    "html/theme.css",
    "html/theme.js",
    "html/viewer.js",
    "html/walks.js",
];

pub fn find(path: &str) -> Option<Reply> {
    let wanted = if path == "/" { "index.html" } else { path.strip_prefix('/')? };
    let (_, content) =
        [SHELL, EDITOR, SHARED].into_iter().flatten().find(|file| file.0 == wanted)?;
    let content_type = match wanted.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => return None,
    };
    Some(Reply::new(content_type, *content))
}
