// Keep the search's excerpts free of what a page folds away (mostly answers), and of equations' TeX.
addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const textOf = Search.htmlToText;
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    page.querySelectorAll("article :is(details, div.math, .text_latex)").forEach((e) => e.remove());
    return textOf(page.documentElement.outerHTML, anchor).replace(/\\[()[\]]/g, "");
  };
});
