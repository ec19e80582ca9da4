description: The bottler's sales export, usually UTF-16 with tabs.
pattern: "*beverage_sales*"
lockSchema: true
dateOrder: month-first
decimal: point
columns:
  DATE: date
  CE_BRAND_FLVR: text
  BRAND_NM: text
  Btlr_Org_LVL_C_Desc: text
  CHNL_GROUP: text
  TRADE_CHNL_DESC: text
  PKG_CAT: text
  Pkg_Cat_Desc: text
  TSR_PCKG_NM: text
  $ Volume: decimal
  YEAR: integer
  MONTH: integer
  PERIOD: integer
