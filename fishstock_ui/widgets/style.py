"""How the dashboard looks, beyond the exhibits' own styles."""

from pathlib import Path

import streamlit as st

from fishstock_ui.export import markup

_LEAVING = (Path(__file__).parent / "binding" / "leaving.js").read_text(encoding="utf-8")
_CSS = """
[data-testid="stMainBlockContainer"] {padding:2.4rem 2.2rem 4rem; max-width:1250px}
[data-testid="stHeader"] {background:transparent; pointer-events:none}
[data-testid="stHeader"] button {pointer-events:auto}
[data-testid="stSidebarHeader"] {height:2.2rem; margin-bottom:0}
[data-testid="stSidebarContent"] {display:flex; flex-direction:column}
[data-testid="stSidebarContent"] > * {flex:none}
[data-testid="stSidebarNav"] {order:1}
[data-testid="stSidebarUserContent"] {padding-top:0; padding-bottom:.3rem}
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] {gap:.3rem}
[data-testid="stSidebarUserContent"] .fs-caption {margin:0; line-height:1.25}
[data-testid="stSidebarUserContent"] button {min-height:1.8rem; padding:.1rem .5rem}
[data-testid="stSidebarUserContent"] button > div {justify-content:flex-start; text-align:left}
[data-testid="stSidebarUserContent"] button p {font-size:.85rem; line-height:1.2; overflow-wrap:anywhere}
.st-key-account [data-testid="stHorizontalBlock"] {align-items:baseline; margin-bottom:.2rem}
.st-key-account .st-key-sign-out button {min-height:0; padding:0}
.st-key-sign-out button[kind="tertiary"] p {text-decoration:underline}
[data-testid="stSidebarNavLink"] {line-height:1.65}
[data-testid="stSidebarNavSeparator"] {display:none}
.st-key-ask [data-testid="stColumn"]:not([data-testid="stColumn"] *) {padding:.3rem .7rem .6rem}
.st-key-ask button[kind="tertiary"] {min-height:1.6rem}
.st-key-ask label, .st-key-editor label {min-height:1.2rem; margin-bottom:.1rem}
.st-key-ask [data-testid^="stNumberInputStep"] {display:none}
[class*="st-key-card-"] {padding:.5rem .7rem; position:relative}
[class*="st-key-card-"] [class*="st-key-edit-"] {position:absolute; top:.25rem; right:.6rem}
[class*="st-key-card-"] button {min-height:1.6rem; text-decoration:underline}
.st-key-stamp, .st-key-script, :has(> .st-key-stamp), :has(> .st-key-script) {display:none}
[class*="st-key-apply-"] {order:1}
[data-testid="stPopoverBody"] [class*="st-key-apply-"] {position:sticky; bottom:-1.5rem; z-index:2;
  width:100%; padding:.5rem 0; display:flex; justify-content:flex-end}
[data-testid="stPopoverBody"] :is([class*="st-key-apply-"], :has([class*="st-key-apply-"])) {
  background-color:inherit}
[data-testid="stPopoverBody"] [class*="st-key-apply-"] > div {width:auto}
[data-testid="stPopoverBody"] [class*="st-key-together-"] > :not(:first-child) {order:-1; position:sticky;
  top:-1.5rem; z-index:2; background-color:inherit}
.st-key-editor [data-testid="stForm"] > div {flex-direction:row; align-items:flex-end; gap:.5rem}
.st-key-editor [data-testid="stForm"] [class*="st-key-apply-"] {flex:none}
body:has([data-unapplied]) [data-testid="stSidebarUserContent"] .fs-caption + .fs-small {visibility:hidden;
  height:1.25em; white-space:nowrap}
body:has([data-unapplied]) [data-testid="stSidebarUserContent"] .fs-caption + .fs-small::before {
  content:"Press Apply to save"; visibility:visible}
.st-key-decision .fs-table {font-size:.88rem; width:100%}
.st-key-decision .fs-table :is(td, th) {padding:.22rem .4rem; line-height:1.3}
.st-key-explorer .fs-caption {text-align:center; font-size:.9rem}
.st-key-explorer button:disabled {color:inherit; border:2px dashed}
.st-key-choosers [data-testid="stSelectbox"] * {font-size:.84rem}
.st-key-choosers [data-testid="stSelectbox"] input {padding:0 0 0 .4rem; text-overflow:ellipsis}
.st-key-choosers [class*="st-key-used-"] .fs-column {background:rgba(43,140,206,.12)}
.st-key-choosers [class*="st-key-used-"] input {font-weight:600}
.st-key-choosers [class*="st-key-idle-"] input {opacity:.65}
.st-key-choosers .fs-column {font-size:.82rem; margin:0}
.st-key-choosers .fs-column div {height:1.3rem; padding:0 .4rem}
.st-key-choosers .fs-column p {margin:0 .4rem; font-size:.75rem; height:1rem; overflow:hidden;
  white-space:nowrap; text-overflow:ellipsis}
.st-key-choosers [data-testid="stSelectbox"] [role="group"] {height:2rem; min-height:2rem}
[data-trigger="ComboBox"] {min-width:17rem}
.st-key-steps .fs-label {white-space:normal}
.st-key-steps [data-testid="stButtonGroup"] button {padding:.1rem .6rem}
.st-key-gives {max-height:36rem; overflow-y:auto; padding:.6rem .8rem}
.st-key-gives > * {flex:none}
.st-key-gives :is(.fs-list, .fs-note, .fs-table) {font-size:.86rem; line-height:1.3}
.st-key-gives :is(.fs-scroll, .fs-list) {max-height:11rem; overflow-y:auto}
.st-key-gives .fs-body {font-size:.9rem; line-height:1.3} .st-key-gives button {min-height:1.9rem}
.st-key-gives .fs-table {width:100%}
h1 {font-size:1.9rem !important; padding:0 0 .55rem !important}
[data-testid="stDownloadButton"] button[kind="tertiary"] {min-height:1.7rem; opacity:.75}
[data-testid="stDownloadButton"] button[kind="tertiary"] p {font-size:.85rem}
[data-testid="stSidebarUserContent"] [data-testid="stButtonGroup"] button {min-height:1.6rem}
[data-testid="stSidebarUserContent"] .fs-small {font-size:.8rem; line-height:1.25}
.st-key-glance :is(.fs-caption, .fs-small) {display:none}
.st-key-doubts .fs-note {padding:.3rem .7rem; font-size:.93rem; line-height:1.35}
[data-testid="stApp"] :is(a, button, summary, [role="tab"], .fs-scroll):focus-visible {
  outline:2px solid #2b8cce; outline-offset:-1px}
@media (max-width:1100px) {
  [data-testid="stMainBlockContainer"] {padding:2.4rem 1.2rem 4rem}
  [data-testid="stMain"] [data-testid="stColumn"] {min-width:9.5rem; flex-grow:1}
  .st-key-ask [data-testid="stColumn"] {min-width:100%}
  .st-key-ask [data-testid="stColumn"] [data-testid="stColumn"] {min-width:0}
  .st-key-wide [data-testid="stColumn"] {min-width:100%}
  .st-key-cards [data-testid="stColumn"], .st-key-examples [data-testid="stColumn"] {min-width:45%}
  .st-key-explorer [data-testid="stColumn"] {min-width:0}
  .st-key-explorer {overflow-x:auto} .st-key-explorer > div {min-width:56rem}
  [role="tablist"] {flex-wrap:wrap; row-gap:0}
}
"""


def apply() -> None:
    st.html(f"<style>{markup.CSS}{_CSS}</style>")
    with st.container(key="script"):
        st.html(f"<script>{_LEAVING}</script>", unsafe_allow_javascript=True)
