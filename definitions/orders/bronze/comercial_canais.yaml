description: The sales team's channels, usually a workbook.
pattern: "comercial_canais*"
columns:
  id_canal: text
  nome_canal: text
  tipo_canal: text
  ativo: text
  observacao: text
