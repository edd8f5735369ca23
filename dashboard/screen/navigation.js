// Moving between pages: the Back button, and the sidebar that holds the pages on a phone.
window.mendsNavigation ??= (() => {
  const PHONE = matchMedia("(max-width: 767px)");
  const find = (id) => document.querySelector(`[data-testid="${id}"]`);

  // Streamlit adds a history entry for each setting that it writes into the address.
  const push = history.pushState.bind(history);
  history.pushState = (state, title, address) =>
    new URL(address, location.href).pathname === location.pathname
      ? history.replaceState(state, title, address)
      : push(state, title, address);

  document.addEventListener("click", (event) => {
    if (!PHONE.matches || !event.target.closest('[data-testid="stSidebarNavLink"]')) return;
    setTimeout(() => {
      if (find("stSidebar")?.dataset.collapsed === "false") find("stSidebarCollapseButton").querySelector("button").click();
      Object.assign(find("stMain"), { tabIndex: 0 }).focus({ preventScroll: true });
    });
  });
  return true;
})();
